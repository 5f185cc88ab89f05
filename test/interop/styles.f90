! With no argument, writes one matrix in the styles that need rules or options. With one, checks the service's replies.
program styles
  implicit none
  integer, parameter :: dp = kind(1d0), qp = selected_real_kind(33)
  real(dp) :: a(3, 4), back(3, 4), exact(2, 2)
  real(qp) :: third
  integer :: unit, i, length

  a = transpose(reshape([23.5d0, -10.25d0, 0d0, 0d0, 125.75d0, 999.5d0, -1.5d0, 2d0, 1d0, 2.5d0, 2.5d0, 2.5d0], [4, 3]))
  if (command_argument_count() > 0) then
    open (newunit=unit, file='reply.txt', status='old')
    read (unit, '(es24.16e3, 1x, es24.16e3)') (exact(i, :), i=1, 2)
    open (newunit=unit, file='reply.csv', status='old')
    read (unit, *) (back(i, :), i=1, 3)
    print '(2L1)', all(exact == reshape([1 / 3d0, 7d105, -2.5d-120, 0d0], [2, 2])), all(back == a)
    open (newunit=unit, file='reply.raw', access='stream', status='old')
    read (unit) back
    open (newunit=unit, file='quad-reply.txt', status='old')
    read (unit, *) third
    print '(2L1)', all(back == a), third == 1 / 3._qp
    stop
  end if

  open (newunit=unit, file='touching.txt')
  write (unit, '(4F6.2)') (a(i, :), i=1, 3)
  open (newunit=unit, file='exponents.txt')
  write (unit, '(4E12.5)') (a(i, :), i=1, 3)
  open (newunit=unit, file='overflowed.txt')
  write (unit, '(4F5.2)') (a(i, :), i=1, 3)
  open (newunit=unit, file='wrapped.txt')
  do i = 1, 3
    write (unit, '(3ES24.16)') a(i, :)
  end do
  open (newunit=unit, file='quad.txt')
  write (unit, *) 1 / 3._qp

  inquire (iolength=length) a(1, :)
  open (newunit=unit, file='direct.dat', access='direct', recl=length)
  do i = 3, 1, -1
    write (unit, rec=i) a(i, :)
  end do
  open (newunit=unit, file='mixed.dat', form='unformatted')
  write (unit) 'run 7'
  write (unit) 3, 2.5, a
end program
